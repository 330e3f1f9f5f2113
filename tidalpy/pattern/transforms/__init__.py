"""The methods of Pattern, one class to a theme. `declare` says how one is written."""
