"""Text to syntax trees, with positions. Knows no pattern."""
