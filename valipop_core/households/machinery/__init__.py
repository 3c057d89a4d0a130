"""How homes and their members are kept and found. No rule of the model is stated here."""
