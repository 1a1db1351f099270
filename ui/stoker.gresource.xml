<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/app/stoker/Stoker">
    <file>availability-page.ui</file>
    <file>availability-table.ui</file>
    <file>dates-tab.ui</file>
    <file>date-button.ui</file>
    <file>fuels-page.ui</file>
    <file alias="gtk/help-overlay.ui">help-overlay.ui</file>
    <file>help-window.ui</file>
    <file>import-dialog.ui</file>
    <file>initial-tab.ui</file>
    <file>network-page.ui</file>
    <file>problems-button.ui</file>
    <file>profile-chooser.ui</file>
    <file>profiles-page.ui</file>
    <file>renewables-tab.ui</file>
    <file>reserve-page.ui</file>
    <file>layout-form.ui</file>
    <file>series-panel.ui</file>
    <file>series-tab.ui</file>
    <file>table-page.ui</file>
    <file>unit-pane.ui</file>
    <file>units-page.ui</file>
    <file>welcome-page.ui</file>
    <file>window.ui</file>
    <file>zone-button.ui</file>
    <file>style.css</file>
    <file alias="walk-through.md">../docs/walk-through.md</file>
    <file alias="whole-system.md">../docs/whole-system.md</file>
    <file>gschemas.compiled</file>
  </gresource>
  <gresource prefix="/app/stoker/Stoker/icons/scalable/apps">
    <file alias="app.stoker.Stoker.svg">../data/icons/app.stoker.Stoker.svg</file>
  </gresource>
  <gresource prefix="/app/stoker/Stoker/icons/scalable/actions">
    <file alias="stoker-availability-symbolic.svg">icons/stoker-availability-symbolic.svg</file>
    <file alias="stoker-compare-symbolic.svg">icons/stoker-compare-symbolic.svg</file>
    <file alias="stoker-fuels-symbolic.svg">icons/stoker-fuels-symbolic.svg</file>
    <file alias="stoker-hydro-symbolic.svg">icons/stoker-hydro-symbolic.svg</file>
    <file alias="stoker-limits-symbolic.svg">icons/stoker-limits-symbolic.svg</file>
    <file alias="stoker-network-symbolic.svg">icons/stoker-network-symbolic.svg</file>
    <file alias="stoker-profiles-symbolic.svg">icons/stoker-profiles-symbolic.svg</file>
    <file alias="stoker-reserve-symbolic.svg">icons/stoker-reserve-symbolic.svg</file>
    <file alias="stoker-reserves-symbolic.svg">icons/stoker-reserves-symbolic.svg</file>
    <file alias="stoker-runs-symbolic.svg">icons/stoker-runs-symbolic.svg</file>
    <file alias="stoker-storage-symbolic.svg">icons/stoker-storage-symbolic.svg</file>
    <file alias="stoker-studies-symbolic.svg">icons/stoker-studies-symbolic.svg</file>
    <file alias="stoker-trades-symbolic.svg">icons/stoker-trades-symbolic.svg</file>
    <file alias="stoker-units-symbolic.svg">icons/stoker-units-symbolic.svg</file>
  </gresource>
</gresources>
