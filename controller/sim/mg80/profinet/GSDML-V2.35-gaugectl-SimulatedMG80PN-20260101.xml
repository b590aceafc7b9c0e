<?xml version="1.0" encoding="utf-8"?>
<!-- For gaugectl's SIMULATED MG80-PN only. Its identifiers are made up: a real unit needs Magnescale's own file. -->
<ISO15745Profile xmlns="http://www.profibus.com/GSDML/2003/11/DeviceProfile">
  <ProfileHeader>
    <ProfileIdentification>PROFINET Device Profile</ProfileIdentification>
    <ProfileRevision>1.00</ProfileRevision>
    <ProfileName>Device Profile for PROFINET Devices</ProfileName>
    <ProfileSource>PROFIBUS Nutzerorganisation e. V. (PNO)</ProfileSource>
    <ProfileClassID>Device</ProfileClassID>
    <ISO15745Reference>
      <ISO15745Part>4</ISO15745Part>
      <ISO15745Edition>1</ISO15745Edition>
      <ProfileTechnology>GSDML</ProfileTechnology>
    </ISO15745Reference>
  </ProfileHeader>
  <ProfileBody>
    <DeviceIdentity VendorID="0xFFFE" DeviceID="0x0080">
      <InfoText TextId="About"/>
      <VendorName Value="gaugectl simulator"/>
    </DeviceIdentity>
    <DeviceFunction>
      <Family MainFamily="Encoders" ProductFamily="gaugectl simulator"/>
    </DeviceFunction>
    <ApplicationProcess>
      <DeviceAccessPointList>
        <DeviceAccessPointItem ID="Unit" PNIO_Version="V2.2" PhysicalSlots="0..1" FixedInSlots="0"
            ModuleIdentNumber="0x00000001" MinDeviceInterval="64" DNS_CompatibleName="simulated-mg80-pn"
            ObjectUUID_LocalIndex="1" DeviceAccessSupported="false">
          <ModuleInfo><Name TextId="Unit"/><InfoText TextId="About"/></ModuleInfo>
          <IOConfigData MaxInputLength="256" MaxOutputLength="64"/>
          <UseableModules>
            <ModuleItemRef ModuleItemTarget="Images" FixedInSlots="1"/>
          </UseableModules>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="UnitItself" SubmoduleIdentNumber="0x00000001">
              <IOData/>
              <ModuleInfo><Name TextId="Unit"/><InfoText TextId="About"/></ModuleInfo>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
          <SystemDefinedSubmoduleList>
            <InterfaceSubmoduleItem ID="Interface" TextId="Interface" SubslotNumber="32768"
                SubmoduleIdentNumber="0x00008000" SupportedRT_Classes="RT_CLASS_1" SupportedProtocols="">
              <ApplicationRelations StartupMode="Legacy">
                <TimingProperties SendClock="32" ReductionRatio="2 4 8 16 32 64 128 256 512"/>
              </ApplicationRelations>
            </InterfaceSubmoduleItem>
            <PortSubmoduleItem ID="Port" TextId="Port" SubslotNumber="32769" SubmoduleIdentNumber="0x00008001"/>
          </SystemDefinedSubmoduleList>
        </DeviceAccessPointItem>
      </DeviceAccessPointList>
      <ModuleList>
        <ModuleItem ID="Images" ModuleIdentNumber="0x00000100">
          <ModuleInfo><Name TextId="Images"/><InfoText TextId="About"/></ModuleInfo>
          <VirtualSubmoduleList>
            <VirtualSubmoduleItem ID="BothImages" SubmoduleIdentNumber="0x00000101">
              <IOData>
                <Input Consistency="All items consistency">
                  <DataItem DataType="OctetString" Length="202" TextId="Input"/>
                </Input>
                <Output Consistency="All items consistency">
                  <DataItem DataType="OctetString" Length="34" TextId="Output"/>
                </Output>
              </IOData>
              <ModuleInfo><Name TextId="Images"/><InfoText TextId="About"/></ModuleInfo>
            </VirtualSubmoduleItem>
          </VirtualSubmoduleList>
        </ModuleItem>
      </ModuleList>
      <ExternalTextList>
        <PrimaryLanguage>
          <Text TextId="About" Value="gaugectl's simulated MG80-PN. Not for a real unit."/>
          <Text TextId="Unit" Value="Simulated MG80-PN"/>
          <Text TextId="Interface" Value="Interface"/>
          <Text TextId="Port" Value="Port 1"/>
          <Text TextId="Images" Value="Images and commands"/>
          <Text TextId="Input" Value="Input image"/>
          <Text TextId="Output" Value="Output image"/>
        </PrimaryLanguage>
      </ExternalTextList>
    </ApplicationProcess>
  </ProfileBody>
</ISO15745Profile>
