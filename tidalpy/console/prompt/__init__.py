"""The REPL in a terminal, on prompt_toolkit."""
