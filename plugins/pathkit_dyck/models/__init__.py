"""The paper's families: their automata, and their decompositions into crossings."""
