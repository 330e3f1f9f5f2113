"""The command line, the REPL and the editor connection."""
