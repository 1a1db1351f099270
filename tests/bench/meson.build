# Run with: meson test -C _build --benchmark --verbose
