chart_sources += files(
  'areas.c',
  'layout.c',
  'lines.c',
  'map-areas.c',
  'map-draw.c',
  'map-labels.c',
  'map-legend.c',
  'map-view.c',
  'map.c',
  'places.c',
  'wording.c',
)
