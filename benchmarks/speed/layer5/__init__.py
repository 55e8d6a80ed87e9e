"""The layer 5 pyramidal cell, in each simulator at equal accuracy. Start at part.py."""
