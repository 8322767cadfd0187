"""What the tasks of one namespace share, and the only writers of statuses and Events."""
