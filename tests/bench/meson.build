# Run with: meson test -C _build --benchmark --verbose

benchmark('files', executable('bench-files', 'bench-files.c', dependencies: [support_dep, io_dep]))
benchmark('charts',
  executable('bench-charts', 'bench-charts.c', dependencies: sample_dep, build_by_default: false),
  timeout: 300,
)
