<Lems>
  <Target component="simulation"/>
  <Include file="Cells.xml"/>
  <Include file="Networks.xml"/>
  <Include file="Simulation.xml"/>
  <Include file="cell.nml"/>
  <Simulation id="simulation" length="60ms" step="0.025ms" target="net">
    <OutputFile id="voltage" fileName="voltage.dat">
      <OutputColumn id="v" quantity="cells[0]/v"/>
    </OutputFile>
  </Simulation>
</Lems>
