"""Regular expressions over steps that can test the height: text, then positions, then automaton."""
