"""Circuits of neighbouring gates that are fitted to the classically computed thermofield double."""
