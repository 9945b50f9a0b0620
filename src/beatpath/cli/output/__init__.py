"""Write results for people, programs and spreadsheets."""
