# The tests replay the seeds. To search for new faults, with TARGET one of those below:
#   CC=clang CXX=clang++ CFLAGS=-fsanitize=fuzzer-no-link meson setup _fuzz \
#     -Db_sanitize=address,undefined -Db_lundef=false -Dwindow=false
#   ninja -C _fuzz tests/fuzz/fuzz-TARGET && mkdir -p _fuzz/TARGET
#   G_DEBUG=fatal-warnings _fuzz/tests/fuzz/fuzz-TARGET _fuzz/TARGET tests/fuzz/seeds/TARGET
fuzz_lib = static_library('fuzz', 'fuzz.c', dependencies: scratch_dep)
replay_lib = static_library('replay', 'replay.c', dependencies: scratch_dep)

foreach target : ['market', 'matpower', 'pglib', 'project', 'pypsa', 'result', 'rts', 'table', 'ucjl', 'workbook']
  source = 'fuzz-@0@.c'.format(target)
  test('fuzz-' + target,
    executable('replay-' + target, source, link_with: [replay_lib, fuzz_lib], dependencies: scratch_dep),
    args: meson.current_source_dir() / 'seeds' / target,
    protocol: 'tap',
    env: test_env,
  )
  if cc.get_id() == 'clang'
    executable('fuzz-' + target, source,
      link_with: fuzz_lib,
      link_args: '-fsanitize=fuzzer',
      dependencies: scratch_dep,
      build_by_default: false,
    )
  endif
endforeach
