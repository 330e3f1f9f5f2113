"""Nothing lost: the journal of a performance, the ways to run it again, and its state as a plain file."""
