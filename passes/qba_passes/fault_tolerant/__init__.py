"""The passes that end in Toffolis, or in Clifford gates, T and measurement."""
