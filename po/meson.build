translations = i18n.gettext('stoker',
  preset: 'glib',
  args: ['--add-comments=Translators', '--add-location=file', '--copyright-holder=The Stoker authors'],
)
catalogues = translations[0]
catalogue_dir = meson.current_build_dir()
