"""Everything that touches the world: files, SQL, pages and schedules."""
