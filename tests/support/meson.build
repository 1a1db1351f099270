support_include = include_directories('..')
support_lib = static_library('stk-test-support', 'builder.c', 'random-case.c',
  include_directories: support_include,
  dependencies: model_dep,
  build_by_default: false,
)
support_dep = declare_dependency(
  link_with: support_lib,
  include_directories: support_include,
  dependencies: model_dep,
)
