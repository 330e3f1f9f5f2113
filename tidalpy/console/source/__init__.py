"""From bytes to compiled statements, keeping the place of every character."""
