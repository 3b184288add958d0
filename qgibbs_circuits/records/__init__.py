"""Operators, gates and factors as plain JSON values, from which stored plans are made."""
