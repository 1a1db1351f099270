<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="stoker">
  <schema id="app.stoker.Stoker" path="/app/stoker/Stoker/">
    <key name="window-size" type="(ii)">
      <default>(1280, 800)</default>
      <summary>Width and height of the window</summary>
    </key>
    <key name="window-maximized" type="b">
      <default>false</default>
      <summary>Whether the window is maximized</summary>
    </key>
    <key name="recent-files" type="aay">
      <default>[]</default>
      <summary>Paths of recent projects and cases, the latest first</summary>
    </key>
    <key name="show-unit-details" type="b">
      <default>true</default>
      <summary>Whether the details are shown beside the table of units</summary>
    </key>
    <key name="show-all-unit-columns" type="b">
      <default>false</default>
      <summary>Whether the table of units has a column for every field</summary>
    </key>
    <key name="report-orders-by-plant" type="b">
      <default>false</default>
      <summary>Whether each plant’s start and stop orders begin a page of the report</summary>
    </key>
    <key name="report-paper" type="s">
      <default>''</default>
      <summary>Paper of the last report; empty for that of the locale</summary>
    </key>
    <key name="report-sections-left-out" type="as">
      <default>[]</default>
      <summary>Sections that the last report left out</summary>
    </key>
  </schema>
</schemalist>
