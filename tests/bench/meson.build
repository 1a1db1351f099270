# Run with: meson test -C _build --benchmark --verbose

benchmark('files', executable('bench-files', 'bench-files.c', dependencies: [support_dep, io_dep]))
