"""Result tables to figures, pages and exports."""
