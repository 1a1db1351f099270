model_sources = files(
  'error.c',
)

model_lib = static_library('stk-model', model_sources,
  include_directories: src_include,
  dependencies: [gio_dep, math_dep],
)
model_dep = declare_dependency(
  link_with: model_lib,
  include_directories: src_include,
  dependencies: [gio_dep, math_dep],
)
