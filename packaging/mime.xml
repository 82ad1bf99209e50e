<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-somnopulse-study">
    <comment>SomnoPulse study</comment>
    <sub-class-of type="application/json"/>
    <icon name="somnopulse"/>
    <glob pattern="*.somno"/>
  </mime-type>
  <mime-type type="application/x-edf">
    <comment>EDF recording</comment>
    <acronym>EDF</acronym>
    <expanded-acronym>European Data Format</expanded-acronym>
    <glob pattern="*.edf"/>
  </mime-type>
  <mime-type type="application/x-biosemi-bdf">
    <comment>BDF recording</comment>
    <!-- Bitmap fonts share the ending, so the content decides. -->
    <magic>
      <match type="string" offset="1" value="BIOSEMI"/>
    </magic>
    <glob pattern="*.bdf"/>
  </mime-type>
</mime-info>
