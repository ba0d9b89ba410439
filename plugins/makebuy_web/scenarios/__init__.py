"""What is kept on disk: scenarios, uploads, and the choices with which files were read."""
