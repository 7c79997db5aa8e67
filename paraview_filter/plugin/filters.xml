<ServerManagerConfiguration>
  <!-- The build puts the help of the core's options in place of the names between at signs. -->
  <ProxyGroup name="wellcentered_bases">
    <SourceProxy name="Filter">
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkUnstructuredGrid"/>
          <DataType value="vtkPolyData"/>
        </DataTypeDomain>
        <InputArrayDomain name="cell_arrays" attribute_type="cell" number_of_components="1"
            optional="1"/>
        <InputArrayDomain name="point_arrays" attribute_type="point" number_of_components="1"
            optional="1"/>
        <Documentation>A mesh with triangles or tetrahedra.</Documentation>
      </InputProperty>
      <StringVectorProperty name="RegionArray" command="SetRegionArray" number_of_elements="1"
          default_values="Automatic" panel_visibility="advanced">
        <ArrayListDomain name="array_list" input_domain_name="cell_arrays" none_string="Automatic">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The cell array whose values mark regions and tagged faces. Automatic takes the first of
          the usual names that it finds, such as CellEntityIds.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="CoordinateSystem" command="SetCoordinateSystem"
          number_of_elements="1" default_values="Cartesian">
        <StringListDomain name="list">
          <String value="Cartesian"/>
          <String value="Geographic"/>
          <String value="Plan"/>
        </StringListDomain>
        <Documentation>@CoordinateSystem@</Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="MergePoints" command="SetMergePoints" number_of_elements="1"
          default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="Always"/>
          <Entry value="2" text="Never"/>
        </EnumerationDomain>
        <Documentation>
          Whether points at the same place are one vertex. Automatic joins unconnected cells and
          blocks that touch, but keeps a crack within one connected body open.
        </Documentation>
      </IntVectorProperty>
    </SourceProxy>
  </ProxyGroup>

  <ProxyGroup name="filters">
    <SourceProxy name="WellCentered" class="vtkWellCentered" label="Well Centered"
        base_proxygroup="wellcentered_bases" base_proxyname="Filter">
      <Documentation short_help="Make every simplex contain its circumcenter.">
        Makes a triangle or tetrahedral mesh well-centered, and carries its data over. Boundaries
        and the interfaces between regions survive. With no option set, it does the best that it
        can. The second output marks the places where cells remain.
      </Documentation>
      <StringVectorProperty name="Goal" command="SetGoal" number_of_elements="1"
          default_values="WellCentered">
        <StringListDomain name="list">
          <String value="WellCentered"/>
          <String value="Delaunay"/>
        </StringListDomain>
        <Documentation>@Goal@</Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="MaxAngle" command="SetMaxAngle" number_of_elements="1"
          default_values="85">
        <DoubleRangeDomain name="range" min="60" max="90"/>
        <Documentation>@MaxAngle@</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Margin" command="SetMargin" number_of_elements="1"
          default_values="0.02">
        <DoubleRangeDomain name="range" min="0" max="0.3"/>
        <Documentation>@Margin@</Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Complete" command="SetComplete" number_of_elements="1"
          default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>@Complete@</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="MaxGrowth" command="SetMaxGrowth" number_of_elements="1"
          default_values="0">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>@MaxGrowth@</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="MinEdge" command="SetMinEdge" number_of_elements="1"
          default_values="0">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>@MinEdge@</Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="KeepConnectivity" command="SetKeepConnectivity" number_of_elements="1"
          default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>@KeepConnectivity@</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="KeepBoundary" command="SetKeepBoundary" number_of_elements="1"
          default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>@KeepBoundary@</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="FeatureAngle" command="SetFeatureAngle" number_of_elements="1"
          default_values="30" panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="0" max="180"/>
        <Documentation>@FeatureAngle@</Documentation>
      </DoubleVectorProperty>
      <StringVectorProperty name="FixedPointArray" command="SetFixedPointArray" number_of_elements="1"
          default_values="None" panel_visibility="advanced">
        <ArrayListDomain name="array_list" input_domain_name="point_arrays" none_string="None">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>Points where this array is not 0 neither move nor go away.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Conserve" command="SetConserve" number_of_elements="1"
          default_values="" panel_visibility="advanced">
        <Documentation>@Conserve@</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Powers" command="SetPowers" number_of_elements="1"
          default_values="" panel_visibility="advanced">
        <Documentation>@Powers@</Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="Iterations" command="SetIterations" number_of_elements="1"
          default_values="500" panel_visibility="advanced">
        <IntRangeDomain name="range" min="1"/>
        <Documentation>@Iterations@</Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Barrier" command="SetBarrier" number_of_elements="1"
          default_values="0.01" panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>@Barrier@</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="TimeLimit" command="SetTimeLimit" number_of_elements="1"
          default_values="0" panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>@TimeLimit@</Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Threads" command="SetThreads" number_of_elements="1"
          default_values="0" panel_visibility="advanced">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>@Threads@</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Seed" command="SetSeed" number_of_elements="1"
          default_values="0" panel_visibility="advanced">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>@Seed@</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Strict" command="SetStrict" number_of_elements="1"
          default_values="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>@Strict@</Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Target">
        <Property name="Goal"/>
        <Property name="MaxAngle"/>
        <Property name="Margin"/>
        <Property name="Complete"/>
        <Property name="MaxGrowth"/>
        <Property name="MinEdge"/>
      </PropertyGroup>
      <PropertyGroup label="What to Keep">
        <Property name="KeepConnectivity"/>
        <Property name="KeepBoundary"/>
        <Property name="FeatureAngle"/>
        <Property name="FixedPointArray"/>
        <Property name="Conserve"/>
      </PropertyGroup>
      <PropertyGroup label="Energy">
        <Property name="Powers"/>
        <Property name="Iterations"/>
        <Property name="Barrier"/>
      </PropertyGroup>
      <PropertyGroup label="Run">
        <Property name="TimeLimit"/>
        <Property name="Threads"/>
        <Property name="Seed"/>
        <Property name="Strict"/>
      </PropertyGroup>
      <OutputPort index="0" name="Mesh"/>
      <OutputPort index="1" name="Places"/>
      <Hints>
        <ShowInMenu category="WellCentered"/>
      </Hints>
    </SourceProxy>

    <SourceProxy name="WellCenteredQuality" class="vtkWellCenteredQuality" label="Well Centered Quality"
        base_proxygroup="wellcentered_bases" base_proxyname="Filter">
      <Documentation short_help="Measure how well simplices contain their circumcenters.">
        Adds h/R, angles and circumcenters to the cells, and a summary to the field data. A cell is
        well-centered where HOverR is positive. The other outputs are the histograms.
      </Documentation>
      <DoubleVectorProperty name="Power" command="SetPower" number_of_elements="1"
          default_values="4" panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="1" max="256"/>
        <Documentation>
          p in the energy E_p, the sum of |2 h/R - 1|^p over all corners.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Bins" command="SetBins" number_of_elements="1"
          default_values="90">
        <IntRangeDomain name="range" min="1" max="360"/>
        <Documentation>The rows of each histogram.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Threads" command="SetThreads" number_of_elements="1"
          default_values="0" panel_visibility="advanced">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>The threads on each rank. 0 is all cores.</Documentation>
      </IntVectorProperty>
      <OutputPort index="0" name="Mesh"/>
      <OutputPort index="1" name="HOverR Histogram"/>
      <OutputPort index="2" name="Angle Histogram"/>
      <Hints>
        <ShowInMenu category="WellCentered"/>
        <RepresentationType view="RenderView" type="Surface With Edges" port="0"/>
        <View type="XYBarChartView" port="1"/>
        <View type="None" port="2"/>
      </Hints>
    </SourceProxy>

    <SourceProxy name="CircumcentricDual" class="vtkCircumcentricDual" label="Circumcentric Dual"
        base_proxygroup="wellcentered_bases" base_proxyname="Filter">
      <Documentation short_help="Build the dual mesh on the circumcenters.">
        Builds the circumcentric dual with its signed measures: the dual cells, the dual edges, the
        parts that count as negative, and the edges of the input with their Hodge star.
      </Documentation>
      <OutputPort index="0" name="Dual Cells"/>
      <OutputPort index="1" name="Dual Edges"/>
      <OutputPort index="2" name="Negative Parts"/>
      <OutputPort index="3" name="Primal Edges"/>
      <Hints>
        <ShowInMenu category="WellCentered"/>
        <RepresentationType view="RenderView" type="Surface With Edges" port="0"/>
        <View type="None" port="1"/>
        <View type="None" port="3"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
