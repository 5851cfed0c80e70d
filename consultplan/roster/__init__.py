"""From an HR export to the Staff, Rates and Costs tabs."""
