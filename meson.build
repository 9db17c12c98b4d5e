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

# A process has one libblas.so.3 and one FFTW planner, and they are the host's. So we link copies of
# our own and hide their names, wherever there are static libraries fit for a shared one.
private = get_option('private_libraries')
shared_link = ['-shared', '-fPIC', '-Wl,--no-undefined', '-Wl,--exclude-libs,ALL']

# The matrices here are small, so the reference LAPACK is as quick as a threaded one. It also starts
# no threads and does not hang under a memory cap. Debian keeps it beside whichever is the default.
lapack = dependency('lapack')
lapack_libdir = lapack.get_variable(pkgconfig: 'libdir', default_value: '')
private_lapack = false
foreach libdir : private.disabled() ? [] : [lapack_libdir, import('fs').parent(lapack_libdir)]
  # The Fortran runtime goes by its full name, which needs no Fortran compiler.
  archives = [libdir / 'lapack/liblapack.a', libdir / 'blas/libblas.a', '-l:libgfortran.so.5', '-lm']
  if not private_lapack and cc.links('void dgeev_(void); void use(void) { dgeev_(); }',
      args: shared_link + archives, name: 'reference LAPACK under ' + libdir)
    private_lapack = true
    lapack = declare_dependency(link_args: archives, compile_args: '-DCHEBNASH_PRIVATE_LAPACK')
  endif
endforeach
cc.has_header('lapack.h', required: true)

fftw = dependency('fftw3')
archives = [fftw.get_variable(pkgconfig: 'libdir', default_value: '') / 'libfftw3.a', '-lm']
private_fftw = not private.disabled() and cc.links(
  'void fftw_plan_many_r2r(void); void use(void) { fftw_plan_many_r2r(); }',
  args: shared_link + archives, name: 'static FFTW')
if private_fftw
  fftw = declare_dependency(link_args: archives, compile_args: '-DCHEBNASH_PRIVATE_FFTW',
    dependencies: fftw.partial_dependency(compile_args: true))
else
  fftw = declare_dependency(dependencies: [cc.find_library('fftw3_threads'), fftw])
endif
if private.enabled() and not (private_lapack and private_fftw)
  error('private_libraries needs static, position-independent builds of LAPACK and FFTW')
endif

# SuiteSparse has pkg-config files only from version 7.
klu = dependency('KLU', required: false)
if not klu.found()
  klu_headers = cc.has_header('klu.h') ? [] : ['-isystem', '/usr/include/suitesparse']
  klu = declare_dependency(dependencies: cc.find_library('klu'), compile_args: klu_headers)
endif

core_dependencies = [
  cc.find_library('m'),
  dependency('threads'),
  dependency('openmp', required: get_option('openmp')),
  fftw,
  klu,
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
