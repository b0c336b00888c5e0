"""One module for each part of docs/performance.md; its `report` prints the tables."""
