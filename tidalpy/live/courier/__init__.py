"""The process that sends packets on time. It knows no pattern, and shares no interpreter lock with the REPL."""
