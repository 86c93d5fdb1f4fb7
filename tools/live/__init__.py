"""The live course: JupyterLite, with a Python in which every lesson runs as it is."""
