"""Rules of the design codes and published hand methods."""
