"""Step 2: find the title, header, index, labels, weights and totals among the fields."""
