"""The recursion, and a folder for each way to hold its functions of the phases."""
