<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/app/stoker/Stoker/runs">
    <file>activity.ui</file>
    <file>changes-tab.ui</file>
    <file>chart-card.ui</file>
    <file>compare-page.ui</file>
    <file>details-tab.ui</file>
    <file>export-dialog.ui</file>
    <file>grid-tab.ui</file>
    <file>grid-table-card.ui</file>
    <file>header.ui</file>
    <file>inputs-tab.ui</file>
    <file>map-card.ui</file>
    <file>options-dialog.ui</file>
    <file>pair-summary.ui</file>
    <file>ranking-tab.ui</file>
    <file>replan-dialog.ui</file>
    <file>run-list.ui</file>
    <file>run-table.ui</file>
    <file>runs-page.ui</file>
    <file>schedule-tab.ui</file>
    <file>studies-page.ui</file>
    <file>study-dialog.ui</file>
    <file>zoom-bar.ui</file>
    <file>style.css</file>
  </gresource>
</gresources>
