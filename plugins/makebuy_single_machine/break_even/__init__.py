"""The break-even prices that `explain` gives. `displacement` chooses between the two methods."""
