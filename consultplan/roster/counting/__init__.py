"""From rows to people: who is here, and who came and went."""
