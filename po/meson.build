i18n.gettext('stoker',
  preset: 'glib',
  args: ['--add-comments=Translators', '--add-location=file', '--copyright-holder=The Stoker authors'],
)
