"""How tables of work are drawn from, and how what is drawn is dealt out. No rule of the model is stated here."""
