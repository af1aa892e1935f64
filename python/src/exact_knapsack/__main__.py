"""Runs the knapsack command, as `python -m exact_knapsack`."""

from _exact_knapsack_command import main

if __name__ == "__main__":
    main()
