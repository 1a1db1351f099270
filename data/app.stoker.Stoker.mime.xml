<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-stoker-project">
    <comment>Stoker project</comment>
    <comment xml:lang="de">Stoker-Projekt</comment>
    <comment xml:lang="es">proyecto de Stoker</comment>
    <sub-class-of type="application/xml"/>
    <icon name="app.stoker.Stoker"/>
    <glob pattern="*.stoker"/>
  </mime-type>
</mime-info>
