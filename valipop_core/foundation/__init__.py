"""What every stage shares: errors, dates, random draws, stored files and logs."""
