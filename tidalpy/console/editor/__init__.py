"""The connection through which editors, `tidalpy send` and `tidalpy view` reach a running program."""
