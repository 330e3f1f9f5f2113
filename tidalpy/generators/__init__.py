"""Sieves, Bol structures and vertical pitch structures."""
