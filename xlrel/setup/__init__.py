"""Installs the add-ins for the current user, removes them, and finds what is wrong with them."""
