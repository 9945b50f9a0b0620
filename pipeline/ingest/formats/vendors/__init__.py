"""Cast vote records, as voting systems and election offices publish them."""
