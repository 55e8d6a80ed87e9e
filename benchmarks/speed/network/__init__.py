"""A network of Hodgkin-Huxley somas, beside Arbor."""
