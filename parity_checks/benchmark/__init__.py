"""Speed beside peers. Each module here with a ``run()`` that yields rows adds a section."""
