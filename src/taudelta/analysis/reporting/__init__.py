"""Private: describing a fluid, and the HTML page of its checks and plots."""
