project('chebnash', 'c',
  version: '1.0.0',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'warning_level=2', 'optimization=3', 'debug=true'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DCHEBNASH_VERSION="@0@"'.format(meson.project_version()),
  cc.get_supported_arguments(
    '-Wshadow', '-Wvla', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wformat=2', '-Wundef',
    '-Wwrite-strings', '-Wfloat-conversion', '-Wimplicit-fallthrough',
    '-Wno-missing-field-initializers', # members left out of an initialiser are zero by design
    '-fno-math-errno', '-fno-trapping-math',
  ),
  language: 'c',
)

if get_option('b_sanitize') != 'none'
  add_project_arguments('-DCHEBNASH_SANITIZED', language: 'c')
endif
if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

# The matrices here are small, so the reference LAPACK is as quick as a threaded one. It also starts
# no threads and does not hang under a memory cap. Debian keeps it beside whichever is the default.
lapack = dependency('lapack')
lapack_libdir = lapack.get_variable(pkgconfig: 'libdir', default_value: '')
lapack_rpath = ''
fs = import('fs')
foreach libdir : [lapack_libdir, fs.parent(lapack_libdir)]
  if fs.exists(libdir / 'lapack/liblapack.so') and fs.exists(libdir / 'blas/libblas.so')
    lapack_rpath = libdir / 'lapack' + ':' + libdir / 'blas'
    lapack = declare_dependency(link_args: [
      '-Wl,--push-state,--no-as-needed,@0@/lapack/liblapack.so,@0@/blas/libblas.so,--pop-state'.format(libdir),
      '-Wl,-rpath,' + lapack_rpath,
    ])
  endif
endforeach
cc.has_header('lapack.h', required: true)

core_dependencies = [
  cc.find_library('m'),
  dependency('threads'),
  dependency('openmp', required: get_option('openmp')),
  dependency('fftw3'),
  dependency('yaml-0.1'),
  lapack,
]
includes = include_directories('src', 'include')

subdir('presets')
subdir('src')

install_man('man/chebnash.1', 'man/chebnash.5')
install_data('completion/chebnash', install_dir: get_option('datadir') / 'bash-completion/completions')
# Built here so that the checks see it; scripts/check-install builds it as a user would.
executable('steady', 'examples/steady.c', include_directories: includes, link_with: public_library)
if get_option('fuzz')
  subdir('tests/fuzz')
endif

cmocka = dependency('cmocka', required: get_option('tests'))
if cmocka.found()
  subdir('tests')
  subdir('bench')
endif
