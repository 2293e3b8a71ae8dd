"""Excel on Mac and the web, through xlwings Lite."""
