"""Pages, result views, reports and the `sylvian` command."""
