"""From distribution files to checked tables, and from those to the table for each period."""
