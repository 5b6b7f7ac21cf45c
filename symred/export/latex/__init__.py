"""LaTeX that TeX itself breaks into lines and pages, so that it fits any column."""
