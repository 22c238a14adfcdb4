ecgz_sources(FULL cells.c decimal.c dialect.c false_rows.c formula.c grid.c grid_choice.c headings.c
             lattice.c layout.c lines.c metadata.c parse_cell.c print_cell.c read.c report.c
             restore.c restyle.c roles.c rows.c series.c signals.c split.c survey.c table.c text.c
             timing.c write.c)
