"""A backend of qba-ir."""
