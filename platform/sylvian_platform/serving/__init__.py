"""Running the web server, the broker and the workers as one."""
