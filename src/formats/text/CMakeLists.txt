ecgz_sources(FULL dates.c decimal.c encoding.c labels.c parse_cell.c print_cell.c)
