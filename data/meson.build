examples_resource = gnome.compile_resources('examples-resource', 'examples.gresource.xml',
  source_dir: 'examples',
  c_name: 'stk_examples',
  extra_args: '--internal',
)
install_subdir('examples', install_dir: get_option('datadir') / 'stoker')
install_subdir('samples', install_dir: get_option('datadir') / 'stoker')
install_data('stoker.rng', install_dir: get_option('datadir') / 'stoker')

man_pages = files('stoker-cli.1')

if get_option('window')
  man_pages += files('stoker.1')

  desktop_file = i18n.merge_file(
    input: app_id + '.desktop.in',
    output: app_id + '.desktop',
    type: 'desktop',
    po_dir: '../po',
    install: true,
    install_dir: get_option('datadir') / 'applications',
  )
  metainfo_file = i18n.merge_file(
    input: app_id + '.metainfo.xml.in',
    output: app_id + '.metainfo.xml',
    po_dir: '../po',
    install: true,
    install_dir: get_option('datadir') / 'metainfo',
  )
  mime_file = files(app_id + '.mime.xml')
  install_data(mime_file, rename: app_id + '.xml', install_dir: get_option('datadir') / 'mime/packages')

  schema_file = files(app_id + '.gschema.xml')
  compiled_schema = gnome.compile_schemas(depend_files: schema_file)
  install_data(schema_file, install_dir: get_option('datadir') / 'glib-2.0/schemas')

  icon_dir = get_option('datadir') / 'icons/hicolor'
  install_data('icons' / app_id + '.svg', install_dir: icon_dir / 'scalable/apps')
  install_data('icons' / app_id + '-symbolic.svg', install_dir: icon_dir / 'symbolic/apps')
  gnome.post_install(
    glib_compile_schemas: true,
    gtk_update_icon_cache: true,
    update_desktop_database: find_program('update-desktop-database', required: false).found(),
    update_mime_database: find_program('update-mime-database', required: false).found(),
  )
endif

install_man(man_pages)
