"""Controls: the named values, such as `s` and `gain`, that tell an output what to play."""
