"""The observations of control networks: pasted tables and GNU Gama's XML."""
