"""The pages: plain views that check access, call a service and render a template."""
